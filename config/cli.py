"""The `caisson` command. `python manage.py` runs the same function."""

import gc
import sys
from importlib.metadata import version

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from config.translations import compile_stale

USAGE = """\
usage: caisson COMMAND [options]

  serve             start the web server, a worker and the scheduler (--demo adds sample data)
  load              load a CSV file or a workbook of assets, units, findings or readings
  export            write the register, findings, conditions, repairs and more to a file
  assess            run a scenario earthquake
  appraise          give the NPV, benefit/cost and IRR of a cash flow
  plan              choose the repairs, retrofits and projects that give the most for a budget
  report            write an inspection's report as a PDF or a workbook
  recompute         recompute every grade and index from the approved inspections
  receive           load the file to which a tablet saved its unsent surveys
  token             create an API token for a user
  createsuperuser   create an administrator
  worker, beat      run a Celery worker or the scheduler alone

`caisson COMMAND --help` explains a command. `caisson help` also lists Django's own."""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"]):
        print(USAGE)
        return
    if arguments == ["--version"]:
        print(version("caisson-assets"))
        return
    # Starting makes much that lasts and little garbage: by default a fifth of it goes on looking.
    gc.set_threshold(50_000)
    compile_stale()
    try:
        # Importing the settings first reports a bad one as itself, not as an unknown command.
        import config.settings  # noqa: F401

        execute_from_command_line(["caisson", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(f"caisson: {error}")
    except KeyboardInterrupt:
        sys.exit(130)

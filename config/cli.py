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
  load              load a table or a GIS file: assets, findings, readings, prices and more
  export            write the register, findings, conditions, repairs and more to a file
  assess            run a screening, a scenario earthquake, the annual loss or the wharf checks
  appraise          give the NPV, benefit/cost and IRR of a cash flow
  plan              choose the repairs, retrofits and projects that give the most for a budget
  report            write an inspection's report as a PDF or a workbook
  recompute         recompute every grade and index from the approved inspections
  receive           load the file to which a tablet saved its unsent surveys
  backup, restore   write the whole installation to one archive, or read it back
  migrate           upgrade the database, after installing a new version
  token             create, list or revoke a user's API tokens
  unlock            let a user who is locked out sign in again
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
    compile_stale()
    try:
        # Importing the settings first reports a bad one as itself, not as an unknown command.
        import config.settings  # noqa: F401

        execute_from_command_line(["caisson", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(f"caisson: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()  # so that Python does not search it all for garbage on the way out

from typing import Any

import django.db.models.deletion
from django.db import migrations, models
from django.db.models import Exists, OuterRef, Subquery


def _fill_conditions(apps: Any, schema_editor: Any) -> None:
    conditions = apps.get_model("inspections", "Condition").objects
    its_asset = apps.get_model("assets", "Asset").objects.filter(pk=OuterRef("asset")).order_by()
    conditions.update(
        site=Subquery(its_asset.values("site")),
        kind=Subquery(its_asset.values("kind")),
        in_service=Exists(its_asset.filter(retired_on=None)),
    )
    worst_first = conditions.filter(asset=OuterRef("asset")).order_by("-level", "-date", "-scheme")
    conditions.filter(pk=Subquery(worst_first.values("pk")[:1])).update(is_worst=True)
    if schema_editor.connection.vendor == "postgresql":  # it alters no table with checks pending
        schema_editor.connection.check_constraints()


def _site(on_delete: Any = django.db.models.deletion.CASCADE, **options: Any) -> Any:
    return models.ForeignKey(
        db_index=False, on_delete=on_delete, related_name="+", to="core.site", **options
    )


class Migration(migrations.Migration):
    dependencies = [("inspections", "0007_long_lists")]

    operations = [
        migrations.RemoveIndex(model_name="condition", name="condition_in_short"),
        migrations.AddField(model_name="condition", name="site", field=_site(null=True)),
        migrations.AddField(
            model_name="condition",
            name="kind",
            field=models.CharField(default="", max_length=20),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="condition",
            name="in_service",
            field=models.BooleanField(default=True),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="condition",
            name="is_worst",
            field=models.BooleanField(
                default=False, help_text="Of its asset's: by the level, then the latest."
            ),
            preserve_default=False,
        ),
        migrations.RunPython(_fill_conditions, migrations.RunPython.noop),
        migrations.AlterField(model_name="condition", name="site", field=_site()),
        migrations.AddIndex(
            model_name="condition",
            index=models.Index(
                fields=["asset", "is_worst", "level", "index", "scheme"], name="condition_in_short"
            ),
        ),
        migrations.AddIndex(
            model_name="condition",
            index=models.Index(
                fields=["site", "in_service", "kind", "scheme", "level", "is_worst"],
                name="condition_counts",
            ),
        ),
        migrations.RemoveField(model_name="defect", name="weight"),
        migrations.AlterField(
            model_name="defect",
            name="asset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="defects",
                to="assets.asset",
            ),
        ),
        migrations.AlterField(
            model_name="defect",
            name="site",
            field=_site(django.db.models.deletion.PROTECT, db_constraint=False),
        ),
        migrations.AddIndex(
            model_name="defect",
            index=models.Index(fields=["urgency_rank", "site", "status"], name="defect_counts"),
        ),
    ]

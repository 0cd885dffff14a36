from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def _copy_sites(apps: Any, schema_editor: Any) -> None:
    assets = apps.get_model("assets", "Asset").objects.filter(pk=models.OuterRef("asset"))
    site = models.Subquery(assets.order_by().values("site"))
    apps.get_model("inspections", "Defect").objects.update(site=site)
    if schema_editor.connection.vendor == "postgresql":  # it alters no table with checks pending
        schema_editor.connection.check_constraints()


def _fill_periods(apps: Any, schema_editor: Any) -> None:
    from inspections.services.trend import fields_from

    model = apps.get_model("inspections", "GradePeriod")
    rows = fields_from(apps.get_model("inspections", "Result").objects)
    model.objects.bulk_create((model(**row) for row in rows), batch_size=500)
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.connection.check_constraints()


def _site(on_delete: Any, **options: Any) -> Any:
    return models.ForeignKey(
        db_index=False, on_delete=on_delete, related_name="+", to="core.site", **options
    )


class Migration(migrations.Migration):
    dependencies = [
        ("assets", "0004_retired_components"),
        ("core", "0002_settings"),
        ("inspections", "0006_linked_findings"),
    ]

    operations = [
        migrations.RemoveIndex(model_name="defect", name="inspections_status_2906fb_idx"),
        migrations.AddField(
            model_name="defect",
            name="site",
            field=_site(django.db.models.deletion.PROTECT, null=True),
        ),
        migrations.RunPython(_copy_sites, migrations.RunPython.noop),
        migrations.AlterField(
            model_name="defect", name="site", field=_site(django.db.models.deletion.PROTECT)
        ),
        migrations.AddField(
            model_name="defect",
            name="urgency_rank",
            field=models.GeneratedField(
                db_persist=True,
                expression=models.Case(
                    models.When(then=0, urgency="emergency"),
                    models.When(then=1, urgency="undetermined"),
                    models.When(then=2, urgency="one_year"),
                    models.When(then=3, urgency="three_years"),
                    models.When(then=4, urgency="routine"),
                    models.When(then=5, urgency=""),
                ),
                output_field=models.PositiveSmallIntegerField(),
            ),
        ),
        migrations.AddIndex(
            model_name="defect",
            index=models.Index(
                fields=["urgency_rank", "-severity", "id", "site", "status"],
                name="defect_worst_first",
            ),
        ),
        migrations.AddIndex(
            model_name="condition",
            index=models.Index(
                fields=["asset", "level", "index", "scheme"], name="condition_in_short"
            ),
        ),
        migrations.AlterField(
            model_name="condition",
            name="asset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="conditions",
                to="assets.asset",
            ),
        ),
        migrations.CreateModel(
            name="GradePeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(help_text="Of the asset.", max_length=20)),
                ("scheme", models.CharField(max_length=10)),
                ("level", models.PositiveSmallIntegerField()),
                ("first_year", models.PositiveSmallIntegerField()),
                (
                    "last_year",
                    models.PositiveSmallIntegerField(help_text="9999 until a result changes it."),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="assets.asset",
                    ),
                ),
                ("site", _site(django.db.models.deletion.CASCADE)),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["site", "kind", "scheme", "level", "first_year", "last_year"],
                        name="grade_period_counts",
                    )
                ],
            },
        ),
        migrations.RunPython(_fill_periods, migrations.RunPython.noop),
    ]

import assets.catalogue
import core.validators
import django.core.validators
import django.db.models.deletion
import inspections.models
import ratings.schemes
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('assets', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Inspection',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=1, editable=False, verbose_name='version')),
                ('date', models.DateField(validators=[core.validators.in_the_past], verbose_name='date')),
                ('kind', models.CharField(choices=[('periodic', 'Periodic inspection'), ('routine', 'Routine patrol'), ('special', 'Special inspection')], max_length=10, verbose_name='kind of inspection')),
                ('scope', models.CharField(choices=[('both', 'Above and under water'), ('above_water', 'Above water'), ('under_water', 'Under water')], default='both', help_text='A periodic inspection takes all in its scope as sound, but for its findings.', max_length=20, verbose_name='scope')),
                ('scheme', models.CharField(blank=True, choices=ratings.schemes.scheme_choices, max_length=10, verbose_name='scheme')),
                ('status', models.CharField(choices=[('draft', 'Draft'), ('submitted', 'Awaiting approval'), ('returned', 'Returned'), ('approved', 'Approved'), ('superseded', 'Superseded')], default='draft', max_length=10, verbose_name='status')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('series', models.UUIDField(default=uuid.uuid4, help_text='Shared by its revisions.', verbose_name='series')),
                ('revision', models.PositiveSmallIntegerField(default=1, verbose_name='revision')),
                ('source', models.TextField(blank=True, verbose_name='file')),
                ('load_warnings', models.TextField(blank=True, verbose_name='warnings when loaded')),
                ('reviewed_at', models.DateTimeField(blank=True, null=True, verbose_name='reviewed at')),
                ('review_comment', models.TextField(blank=True, verbose_name='comment')),
                ('asset', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='inspections', to='assets.asset', verbose_name='asset')),
                ('recorded_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='recorded by')),
                ('reviewed_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='reviewed by')),
                ('submitted_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='submitted by')),
            ],
            options={
                'verbose_name': 'inspection',
                'verbose_name_plural': 'inspections',
                'ordering': ['-date', '-id'],
            },
        ),
        migrations.CreateModel(
            name='Finding',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=1, editable=False, verbose_name='version')),
                ('reference', models.CharField(default=inspections.models.new_reference, max_length=64, verbose_name='reference')),
                ('defect', models.CharField(blank=True, choices=assets.catalogue.defect_choices, max_length=30, verbose_name='defect')),
                ('location', models.CharField(blank=True, max_length=200, verbose_name='location')),
                ('grade', models.CharField(max_length=20, verbose_name='grade')),
                ('area_m2', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(1000000, 'Must be at most %(limit_value)s.')], verbose_name='area (m²)')),
                ('length_m', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(100000, 'Must be at most %(limit_value)s.')], verbose_name='length (m)')),
                ('count', models.PositiveIntegerField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(10000, 'Must be at most %(limit_value)s.')], verbose_name='count')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('component', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='findings', to='assets.component', verbose_name='component')),
                ('inspection', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='findings', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'finding',
                'verbose_name_plural': 'findings',
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='UnitCondition',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('scheme', models.CharField(choices=ratings.schemes.scheme_choices, max_length=10, verbose_name='scheme')),
                ('date', models.DateField(verbose_name='last inspected')),
                ('grade', models.CharField(max_length=20, verbose_name='grade')),
                ('index', models.FloatField(null=True, verbose_name='index')),
                ('priority_index', models.FloatField(null=True)),
                ('share_seen', models.FloatField(help_text='Of the members; null with no index.', null=True)),
                ('workings', models.JSONField(default=dict)),
                ('unit', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='conditions', to='assets.unit')),
            ],
            options={
                'ordering': ['unit_id', 'scheme'],
            },
        ),
        migrations.CreateModel(
            name='Condition',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('scheme', models.CharField(choices=ratings.schemes.scheme_choices, max_length=10, verbose_name='scheme')),
                ('date', models.DateField(verbose_name='last inspected')),
                ('grade', models.CharField(max_length=20, verbose_name='grade')),
                ('index', models.FloatField(null=True, verbose_name='index')),
                ('priority_index', models.FloatField(null=True)),
                ('share_seen', models.FloatField(help_text='Of the members; null with no index.', null=True)),
                ('workings', models.JSONField(default=dict)),
                ('level', models.PositiveSmallIntegerField(help_text='Of the grade: 1 (best) to 4 (worst).')),
                ('asset', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='conditions', to='assets.asset')),
            ],
            options={
                'ordering': ['-level', models.OrderBy(models.F('index'), nulls_last=True), 'asset_id', 'scheme'],
                'constraints': [models.UniqueConstraint(models.F('asset'), models.F('scheme'), name='condition_unique')],
            },
        ),
        migrations.CreateModel(
            name='Defect',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('open', 'Still open'), ('closed', 'Closed by a later inspection'), ('withdrawn', 'Withdrawn by a revision')], max_length=10, verbose_name='status')),
                ('first_seen', models.DateField(verbose_name='first seen')),
                ('closed_on', models.DateField(null=True)),
                ('urgency', models.CharField(choices=[('emergency', 'Emergency'), ('one_year', 'Within 1 year'), ('three_years', 'Within 3 years'), ('routine', 'Routine upkeep')], max_length=20, verbose_name='urgency')),
                ('due_on', models.DateField(null=True, verbose_name='due')),
                ('severity', models.FloatField()),
                ('weight', models.FloatField()),
                ('asset', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='defects', to='assets.asset')),
                ('findings', models.ManyToManyField(related_name='tracked_as', to='inspections.finding')),
                ('latest', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='inspections.finding')),
            ],
            options={
                'ordering': ['id'],
                'indexes': [models.Index(fields=['status', 'urgency'], name='inspections_status_2906fb_idx')],
            },
        ),
        migrations.AddIndex(
            model_name='inspection',
            index=models.Index(fields=['status', 'date'], name='inspections_status_113497_idx'),
        ),
        migrations.AddConstraint(
            model_name='inspection',
            constraint=models.UniqueConstraint(models.F('series'), models.F('revision'), name='inspection_revision_unique'),
        ),
        migrations.AddConstraint(
            model_name='inspection',
            constraint=models.UniqueConstraint(models.F('asset'), models.F('date'), models.F('kind'), models.F('scheme'), models.F('revision'), condition=models.Q(('status', 'superseded'), _negated=True), name='inspection_of_the_day_unique', violation_error_message='This asset already has such an inspection on this date. Open or revise it.'),
        ),
        migrations.AddConstraint(
            model_name='finding',
            constraint=models.UniqueConstraint(models.F('inspection'), models.F('reference'), name='finding_reference_unique', violation_error_message='Another finding of this inspection has this id.'),
        ),
        migrations.AddConstraint(
            model_name='unitcondition',
            constraint=models.UniqueConstraint(models.F('unit'), models.F('scheme'), name='unit_condition_unique'),
        ),
    ]

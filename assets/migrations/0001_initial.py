import assets.catalogue
import core.validators
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
from decimal import Decimal
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('core', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Asset',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=1, editable=False, verbose_name='version')),
                ('lon', models.FloatField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(-180, 'This is off the Earth: a longitude is from −180 to 180.'), django.core.validators.MaxValueValidator(180, 'This is off the Earth: a longitude is from −180 to 180.')], verbose_name='longitude')),
                ('lat', models.FloatField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(-90, 'This is off the Earth: a latitude is from −90 to 90.'), django.core.validators.MaxValueValidator(90, 'This is off the Earth: a latitude is from −90 to 90.')], verbose_name='latitude')),
                ('spans', models.PositiveSmallIntegerField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(1, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(5000, 'Must be at most %(limit_value)s.')], verbose_name='spans')),
                ('max_span_m', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(5000, 'Must be at most %(limit_value)s.')], verbose_name='longest span (m)')),
                ('skew_deg', models.FloatField(blank=True, help_text='0 for a square bridge.', null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(0, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(89, 'Must be at most %(limit_value)s.')], verbose_name='skew (°)')),
                ('continuity', models.CharField(blank=True, choices=[('simple', 'Simply supported'), ('continuous', 'Continuous')], max_length=20, verbose_name='continuity')),
                ('pier_type', models.CharField(blank=True, choices=[('single_column', 'Single column'), ('frame', 'Frame'), ('wall', 'Wall')], max_length=20, verbose_name='pier type')),
                ('design_year', models.PositiveSmallIntegerField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(1000, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(2200, 'Must be at most %(limit_value)s.'), core.validators.not_far_ahead], verbose_name='year designed')),
                ('retrofitted', models.BooleanField(blank=True, null=True, verbose_name='retrofitted')),
                ('foundation', models.CharField(blank=True, choices=[('deep', 'Deep'), ('shallow', 'Shallow')], max_length=20, verbose_name='foundation')),
                ('ground', models.CharField(blank=True, choices=[('firm', 'Firm'), ('medium', 'Medium'), ('soft', 'Soft'), ('basin', 'Taipei basin')], max_length=20, verbose_name='ground')),
                ('zone_pga', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(2, 'Must be at most %(limit_value)s.')], verbose_name='zone coefficient (g)')),
                ('liquefaction_index', models.FloatField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(0, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(100, 'Must be at most %(limit_value)s.')], verbose_name='liquefaction index')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('name', models.CharField(blank=True, max_length=200, verbose_name='name')),
                ('kind', models.CharField(choices=[('wharf', 'Wharf'), ('breakwater', 'Breakwater'), ('bridge', 'Bridge')], max_length=20, verbose_name='kind')),
                ('structure_type', models.CharField(blank=True, choices=[('gravity', 'Gravity wall'), ('sheet_pile', 'Sheet pile'), ('pier', 'Open pier'), ('cellular', 'Cellular'), ('sloping', 'Sloping'), ('upright', 'Upright'), ('composite', 'Composite'), ('block_covered', 'Block-covered'), ('girder', 'Girder'), ('slab', 'Slab bridge'), ('arch', 'Arch'), ('truss', 'Truss'), ('cable_stayed', 'Cable-stayed'), ('suspension', 'Suspension'), ('other', 'Other')], help_text='Taken for the units that state none of their own.', max_length=20, verbose_name='structure type')),
                ('position_approximate', models.BooleanField(default=False, verbose_name='position is approximate')),
                ('length_m', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(200000, 'Must be at most %(limit_value)s.')], verbose_name='length (m)')),
                ('width_m', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(2000, 'Must be at most %(limit_value)s.')], verbose_name='width (m)')),
                ('year_built', models.PositiveSmallIntegerField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(1000, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(2200, 'Must be at most %(limit_value)s.'), core.validators.not_far_ahead], verbose_name='year built')),
                ('importance', models.CharField(blank=True, choices=[('special', 'Special'), ('A', 'Class A'), ('B', 'Class B'), ('C', 'Class C')], max_length=10, verbose_name='importance')),
                ('replacement_cost', models.DecimalField(blank=True, decimal_places=2, max_digits=15, null=True, validators=[django.core.validators.MinValueValidator(Decimal('0.01'))], verbose_name='replacement cost')),
                ('currency', models.CharField(blank=True, max_length=3, validators=[django.core.validators.RegexValidator('^[A-Z]{3}\\Z', 'Use a three-letter code such as TWD.')], verbose_name='currency')),
                ('price_year', models.PositiveSmallIntegerField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(1900, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(2200, 'Must be at most %(limit_value)s.')], verbose_name='price year')),
                ('synthetic', models.BooleanField(default=False, help_text='Made-up data, labelled as such everywhere.', verbose_name='synthetic')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='assets', to='core.site', verbose_name='site')),
            ],
            options={
                'verbose_name': 'asset',
                'verbose_name_plural': 'assets',
                'ordering': ['site__synthetic', 'site__code', 'kind', django.db.models.functions.text.Left('code', 1), django.db.models.functions.text.Length('code'), 'code'],
            },
        ),
        migrations.CreateModel(
            name='Unit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=1, editable=False, verbose_name='version')),
                ('lon', models.FloatField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(-180, 'This is off the Earth: a longitude is from −180 to 180.'), django.core.validators.MaxValueValidator(180, 'This is off the Earth: a longitude is from −180 to 180.')], verbose_name='longitude')),
                ('lat', models.FloatField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(-90, 'This is off the Earth: a latitude is from −90 to 90.'), django.core.validators.MaxValueValidator(90, 'This is off the Earth: a latitude is from −90 to 90.')], verbose_name='latitude')),
                ('code', models.CharField(max_length=30, verbose_name='code')),
                ('structure_type', models.CharField(blank=True, choices=[('gravity', 'Gravity wall'), ('sheet_pile', 'Sheet pile'), ('pier', 'Open pier'), ('cellular', 'Cellular'), ('sloping', 'Sloping'), ('upright', 'Upright'), ('composite', 'Composite'), ('block_covered', 'Block-covered'), ('girder', 'Girder'), ('slab', 'Slab bridge'), ('arch', 'Arch'), ('truss', 'Truss'), ('cable_stayed', 'Cable-stayed'), ('suspension', 'Suspension'), ('other', 'Other')], max_length=20, verbose_name='structure type')),
                ('length_m', models.FloatField(blank=True, null=True, validators=[core.validators.finite, core.validators.positive, django.core.validators.MaxValueValidator(20000, 'Must be at most %(limit_value)s.')], verbose_name='length (m)')),
                ('year_built', models.PositiveSmallIntegerField(blank=True, help_text='Give it for an extension: earlier inspections then do not cover this unit.', null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(1000, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(2200, 'Must be at most %(limit_value)s.'), core.validators.not_far_ahead], verbose_name='year built')),
                ('fender_count', models.PositiveSmallIntegerField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(0, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(999, 'Must be at most %(limit_value)s.')], verbose_name='fenders')),
                ('kerb_count', models.PositiveSmallIntegerField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(0, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(999, 'Must be at most %(limit_value)s.')], verbose_name='kerbs')),
                ('rail_length_m', models.FloatField(blank=True, null=True, validators=[core.validators.finite, django.core.validators.MinValueValidator(0, 'Must be at least %(limit_value)s.'), django.core.validators.MaxValueValidator(100000, 'Must be at most %(limit_value)s.')], verbose_name='rail length (m)')),
                ('asset', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='units', to='assets.asset', verbose_name='asset')),
            ],
            options={
                'verbose_name': 'unit',
                'verbose_name_plural': 'units',
                'ordering': ['asset', django.db.models.functions.text.Length('code'), 'code'],
            },
        ),
        migrations.CreateModel(
            name='Component',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=1, editable=False, verbose_name='version')),
                ('type', models.CharField(choices=assets.catalogue.component_choices, max_length=30, verbose_name='component')),
                ('number', models.PositiveSmallIntegerField(default=0, help_text='0 stands for members that a survey does not tell apart.', validators=[django.core.validators.MaxValueValidator(999)], verbose_name='member number')),
                ('code', models.CharField(blank=True, editable=False, max_length=10, verbose_name='code')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('unit', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='components', to='assets.unit')),
            ],
            options={
                'verbose_name': 'component',
                'verbose_name_plural': 'components',
                'ordering': ['unit', 'code'],
            },
        ),
        migrations.AddConstraint(
            model_name='asset',
            constraint=models.UniqueConstraint(models.F('site'), django.db.models.functions.text.Lower('code'), name='asset_code_unique', violation_error_message='Another asset of this site has this code.'),
        ),
        migrations.AddConstraint(
            model_name='unit',
            constraint=models.UniqueConstraint(models.F('asset'), models.F('code'), name='unit_code_unique', violation_error_message='Another unit of this asset has this code.'),
        ),
        migrations.AddConstraint(
            model_name='component',
            constraint=models.UniqueConstraint(models.F('unit'), models.F('type'), models.F('number'), name='component_unique', violation_error_message='This unit already has that component.'),
        ),
    ]

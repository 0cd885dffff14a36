import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('core', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Assessment',
            fields=[
                ('job', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='assessment', serialize=False, to='core.job')),
                ('method_version', models.PositiveSmallIntegerField()),
                ('parameters', models.JSONField()),
                ('columns', models.BinaryField()),
            ],
        ),
    ]

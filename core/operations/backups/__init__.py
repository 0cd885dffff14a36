"""Backups: one zip of every table and stored file, for any database and any later version.

An archive names the migrations that its rows were written under. A restore builds that schema,
fills it, and migrates on from there, so old archives need no code of their own: docs/backup.md.
"""

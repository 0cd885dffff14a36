"""Uploaded files: checked, previewed, mapped and then loaded, in the background when large."""

"""A django-import-export resource for each kind of sheet."""

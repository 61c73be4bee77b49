"""The pictures that scripts/pictures.py draws, by subject."""

"""Figures and explorers. Only this part of the library needs Matplotlib and ipywidgets."""

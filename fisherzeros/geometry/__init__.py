"""Cells, graphs and their builders."""

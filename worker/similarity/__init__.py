"""Finds uploads whose code is alike. It runs none of it, and gives no verdict and no mark."""

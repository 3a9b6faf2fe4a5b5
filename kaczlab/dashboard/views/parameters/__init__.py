"""The Parameters view: how much do η and ω matter, and did the tuner choose well?"""

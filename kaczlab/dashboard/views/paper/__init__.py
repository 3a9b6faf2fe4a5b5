"""The Paper view: do the published results hold?"""

"""The Compare view: which inner method wins on this matrix, and by which measure?"""

"""Profile: which method wins over many matrices?"""

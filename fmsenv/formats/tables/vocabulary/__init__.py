"""What people and their ERP systems call things, in English, German, French, Spanish and Italian.

Letter case, accents, spaces, punctuation and a plural's s don't count. A tuple runs from the surest
names to the least sure. "part #" stands for "Part No.", "PartNum", "Teilenummer" or "N° pièce",
and "part name" for "Nom de la pièce" too.
"""

"""Rules as people meet them: in words, checked against the data, edited, and made of limits."""

"""The report for a design review: one self-contained page, and its workbook."""

"""The chapters of the report. Every sentence about results is made from the results.

A topic's `section` stands on the pages. Its `evidence` is folded in the HTML, and printed with `length: full`.
"""

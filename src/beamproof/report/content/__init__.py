"""The chapters of the report. Every sentence about results is made from the results."""

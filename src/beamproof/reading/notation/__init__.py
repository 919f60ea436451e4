"""Sections, bars and stirrups as drawings write them."""

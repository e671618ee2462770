"""Every language but English: numbers from Unicode's CLDR, and other words from a phrasebook."""

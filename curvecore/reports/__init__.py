"""What is said about a shape: verdicts, comparisons and readings.

Each report stands alone. Start with `verdict` for crossings, `compare` for choosing among curves,
`coefficients` for a fit's numbers, and `readout` for values at the cursor.
"""

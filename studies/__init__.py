"""What a user asks of a case: run, compare, fit, forecast, sweep."""

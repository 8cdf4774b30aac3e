"""The methods of a stock's fit, read from the variables and the tables that it has."""

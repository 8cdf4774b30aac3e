"""The population after sampling: the fitted years, forecasts and the closed loop."""

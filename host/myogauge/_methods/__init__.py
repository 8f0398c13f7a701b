"""The methods: functions from recordings to frozen results."""

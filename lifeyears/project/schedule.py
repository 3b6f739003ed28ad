"""The `refresh` key."""

Cron = str

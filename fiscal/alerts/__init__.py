"""Health polls, the alerts that open and close by themselves, and their e-mails and webhooks."""

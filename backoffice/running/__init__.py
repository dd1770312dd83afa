"""The processes of an installation, and the supervisor behind `tillhouse up`."""

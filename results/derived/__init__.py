"""What a history works out from its packed problem, each when it is first wanted."""

"""The kinds of problem that a campaign can be about: range problems, and specs."""

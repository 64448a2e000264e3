"""The mathematics: linear systems, paths, and the two methods that advance them. Knows no physics."""

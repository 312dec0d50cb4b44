"""Design strings: sizes, recipes and the planner that links them."""

"""The theorems that verdicts rest on. Each reduces a goal to premises; none searches."""

"""From estimates to answers: the fitted tail, its intervals and its doubts."""

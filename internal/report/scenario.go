package report

// Scenario writes one line for a scenario that was run, and under it why it did not pass.
func (t *Text) Scenario(verdict, file string, steps, checks int, reason string) {
	t.printf("%-11s %s  %s, %s\n", verdict, file, Count(steps, "step"), Count(checks, "check"))
	if reason != "" {
		t.printf("%s%s\n", indent, reason)
	}
}

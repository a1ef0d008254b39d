package kernel

// inForce is true of every premise. `make premises` builds the tests with another version of this file.
func inForce(Premise) bool { return true }

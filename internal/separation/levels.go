package separation

// A level says which lemmas are tried. The fewer there are, the fewer hold in the samples by chance.
type level struct {
	// shapes is in the order of preference.
	shapes    []shape
	variables int
	// samples is how many states an instance gets, and work bounds the search for one shape.
	samples, work int
}

var shapes = []shape{
	{1, 0, false}, {2, 0, true}, {2, 0, false}, {3, 0, true},
	{1, 1, true}, {1, 2, true}, {3, 0, false}, {4, 0, true},
	{1, 3, true}, {2, 1, true}, {2, 2, true}, {2, 3, true}, {1, 2, false}, {1, 3, false},
	// 14
	{4, 0, false}, {5, 0, true}, {2, 2, false}, {2, 3, false}, {3, 1, true}, {3, 2, true}, {3, 3, true},
	// 21
	{6, 0, true}, {5, 0, false}, {3, 2, false}, {3, 3, false}, {4, 2, true}, {4, 3, true}, {2, 4, true}, {3, 4, true},
}

var levels = []level{
	{shapes[:14], 6, 6_000, 1e8},
	{shapes[:21], 7, 24_000, 4e8},
	{shapes, 8, 100_000, 2e9},
}

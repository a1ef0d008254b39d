package separation

// A level says which lemmas are tried. The fewer there are, the fewer hold in the samples by chance.
type level struct {
	// cost, variables and cover bound a cube, the last by its patterns. Exotic is the further cost of each such fact.
	cost, exotic, variables, cover int
	// work bounds one pass of a separator.
	work int
	// stratified leaves out the circular lemmas.
	stratified bool
}

// levels rises in cost, but for one that makes exotic facts as cheap as any.
var levels = []level{
	{cost: 18, exotic: 0, variables: 5, cover: 2, work: 2e7},
	{cost: 25, exotic: 8, variables: 6, cover: 3, work: 5e7},
	{cost: 31, exotic: 12, variables: 7, cover: 3, work: 1e8},
	{cost: 27, exotic: 0, variables: 7, cover: 3, work: 2e8},
	{cost: 40, exotic: 10, variables: 8, cover: 4, work: 1e9},
}

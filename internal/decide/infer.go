package decide

type inference struct{}

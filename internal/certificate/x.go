package certificate

const X = 1

// Package names declares the types that kernel signatures name. A kernel sees only pointers to
// them, so their content does not matter here.
package names

// Real stands in for vec.Real.
type Real struct{}

// Complex stands in for vec.Complex.
type Complex struct{}

// Term stands in for vec.Term.
type Term struct{}

// Queues stands in for vec.Queues.
type Queues struct{}

// Pull stands in for vec.Pull.
type Pull struct{}

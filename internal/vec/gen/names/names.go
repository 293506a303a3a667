// Package names declares the types that kernel signatures name. A kernel sees only pointers to
// them, so their content does not matter here.
package names

// Stand-ins for the types of package vec.
type (
	Real    struct{}
	Complex struct{}
	Term    struct{}
)

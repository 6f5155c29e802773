package frame

import "povpipe/internal/base/formula"

// Operands lists the row expressions that the aggregate reduces.
func (a *Aggregate) Operands() (roots []*formula.Node) {
	for _, part := range a.parts {
		roots = append(roots, part.operand.root)
	}
	return roots
}

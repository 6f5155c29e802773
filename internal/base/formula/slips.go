package formula

import "slices"

// markValues sets AsText on the node's operands.
func (n *Node) markValues() {
	switch {
	case n.Kind == List:
		for _, item := range n.Args {
			item.markAsText()
		}
	case n.is("==") || n.is("!="):
		n.Args[1].markAsText()
	}
}

func (n *Node) markAsText() {
	if text := n.asWords(); text != "" {
		n.Walk(func(part *Node) { part.AsText = text })
	}
}

// asWords reads a name, or names with hyphens such as Île-de-France, as a text. It is empty for anything else.
func (n *Node) asWords() string {
	if n.Kind == Name {
		return n.Text
	}
	if !n.is("-") || len(n.Args) != 2 || n.Args[1].Kind != Name || n.Args[1].Offset != n.Offset+1 {
		return ""
	}
	if first := n.Args[0].asWords(); first != "" {
		return first + "-" + n.Args[1].Text
	}
	return ""
}

func (n *Node) is(operator string) bool { return n.Kind == Operator && n.Text == operator }

func (n *Node) isWholeNumber() bool { return n.Kind == Number && n.Text != "" }

// firstSlip finds what can be computed, but never to what its writer meant.
func firstSlip(root *Node) (slip error) {
	root.Walk(func(n *Node) {
		if slip == nil {
			slip = n.bareAlternative()
		}
		if slip == nil {
			slip = n.splitNumber()
		}
	})
	return slip
}

// bareAlternative refuses x == 1 || 2, which is true on every row.
func (n *Node) bareAlternative() error {
	if !n.is("||") && !n.is("&&") {
		return nil
	}
	comparison, value := n.Args[0], n.Args[1]
	if value.Kind != String && !value.isWholeNumber() {
		return nil
	}
	switch {
	case n.is("||") && comparison.is("=="):
		return value.Errorf("write x in [1, 2], or x == 1 || x == 2", "this value is compared with nothing")
	case n.is("&&") && comparison.is("!=") && value.Value != 1:
		return value.Errorf("write !(x in [1, 2]), or x != 1 && x != 2", "this value is compared with nothing")
	}
	return nil
}

// splitNumber refuses min(x, 1,500), in which one of the two constants could have no effect.
func (n *Node) splitNumber() error {
	if n.Kind != Call || len(n.Args) < 3 || !slices.Contains([]string{"min", "max", "coalesce"}, n.Text) {
		return nil
	}
	for i, after := range n.Args[1:] {
		before := n.Args[i]
		if before.isWholeNumber() && after.Kind == Number && after.Offset == before.Offset+len(before.Text)+len(",") {
			return before.Errorf(
				"write numbers with a decimal point and no thousands separator",
				"the comma splits this number into two arguments of %s",
				n.Text,
			)
		}
	}
	return nil
}

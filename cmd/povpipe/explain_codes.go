package main

import (
	"fmt"
	"io"

	"povpipe/internal/base/note"
)

// codesTopic is the name that explain takes for the list of warning codes.
const codesTopic = "warnings"

func listCodes(out io.Writer) {
	listCodesUnder(out, "Grave codes, which stop a version 2 run unless the spec allows them", true)
	listCodesUnder(out, "Other codes", false)
	fmt.Fprintln(out, "povpipe explain CODE gives a cause and a remedy.")
}

func listCodesUnder(out io.Writer, heading string, areGrave bool) {
	fmt.Fprintln(out, heading)
	for _, code := range note.Codes() {
		if entry := code.Entry(); entry.IsGrave == areGrave {
			fmt.Fprintf(out, "  %s\t%s\n", code, entry.Outline())
		}
	}
}

func explainCode(out io.Writer, entry note.Entry) {
	kind := "warning"
	effect := fmt.Sprintf("`warnings: {allow: [%s]}` keeps it off the console", entry.Code)
	if entry.IsGrave {
		kind = "grave warning"
		effect = fmt.Sprintf("it stops a version 2 run, unless the spec has `warnings: {allow: [%s]}`", entry.Code)
	} else if entry.Kind == note.Remark {
		kind = "note"
		effect = fmt.Sprintf("`warnings: {error: [%s]}` makes it stop a run", entry.Code)
	}
	fmt.Fprintf(out, "%s (%s): %s\n", entry.Code, kind, entry.Outline())
	fmt.Fprintf(out, "  cause:\t%s\n  remedy:\t%s\n  spec:\t%s\n", entry.Cause, entry.Remedy, effect)
}

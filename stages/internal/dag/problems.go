package dag

import (
	"context"
	"errors"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/data/frame"
	"povpipe/schema"
)

// ProblemIn places an error at the expression or name that it is about.
func ProblemIn(text schema.Text, err error) schema.Problem {
	var expression *formula.Error
	if !errors.As(err, &expression) {
		return ProblemAt(text.Pos, err)
	}
	problem := text.Pos.At(text.Value, expression.Offset).Errorf("%s", expression.Message)
	if asList := problem.Suggesting(text.Value, nil); asList.Hint != "" && expression.Word == "" {
		return asList
	}
	if expression.Word == "" {
		return problem.WithHint("%s", expression.Hint)
	}
	problem = problem.Suggesting(expression.Word, expression.Choices)
	if strings.HasPrefix(text.Pos.Key, "lines.") && expression.Word == text.Value {
		problem.Hint = "write {column: " + text.Value + "} if each row has its own line; otherwise, " + problem.Hint
	}
	return problem
}

// ProblemAt places an error in the spec, and keeps its remedy.
func ProblemAt(at schema.Pos, err error) schema.Problem {
	problem := at.Errorf("%v", err)
	if data := new(frame.DataError); errors.As(err, &data) {
		problem.Hint = data.Hint
	}
	return problem
}

// Blame is ProblemAt for a running stage, where an error may also be the end of the context.
func Blame(ctx context.Context, at schema.Pos, err error) error {
	if err == nil {
		return nil
	} else if ctx.Err() != nil {
		return ctx.Err()
	} else if problem := (schema.Problem{}); errors.As(err, &problem) {
		return problem
	}
	return ProblemAt(at, err)
}

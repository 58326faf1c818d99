package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// handler leaves a failure for writeFailure to answer.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		writeFailure(w, r, err)
	}
}

// failure is an error as the API gives it.
type failure struct {
	status int
	// Code follows from the status.
	Code    string `json:"code"`
	Message string `json:"message"`
	// Kind is the problem's own code, and Field the field at fault, for bad input.
	Kind  problem.Code `json:"kind,omitempty"`
	Field string       `json:"field,omitempty"`
	// Sheet, Row and Column are the place of a fault in a file.
	Sheet  string `json:"sheet,omitempty"`
	Row    int    `json:"row,omitempty"`
	Column string `json:"column,omitempty"`
}

func (f *failure) Error() string { return f.Message }

var codes = map[int]string{
	http.StatusBadRequest:            "bad_request",
	http.StatusUnauthorized:          "unauthorized",
	http.StatusForbidden:             "forbidden",
	http.StatusNotFound:              "not_found",
	http.StatusConflict:              "not_ready",
	http.StatusRequestEntityTooLarge: "too_large",
	http.StatusUnsupportedMediaType:  "not_json",
	http.StatusUnprocessableEntity:   "bad_input",
	http.StatusInternalServerError:   "failed",
	http.StatusServiceUnavailable:    "busy",
}

func refuse(status int, format string, args ...any) *failure {
	return &failure{status: status, Code: codes[status], Message: fmt.Sprintf(format, args...)}
}

func busy(cause string) *failure {
	return refuse(http.StatusServiceUnavailable, "the server is busy, as %s; try again in a moment", cause)
}

func failureOf(err error, route fields) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	message := problem.Word(err, route.spell)
	p, isInput := problem.Of(err)
	switch {
	case isInput:
		f := refuse(http.StatusUnprocessableEntity, "%s", message)
		f.Kind, f.Sheet, f.Row, f.Column = p.Code, p.Sheet, p.Row, p.Column
		f.Field = route.find(p.Field)
		return f
	case errors.Is(err, context.DeadlineExceeded):
		return busy("the work did not end in the time allowed")
	case errors.Is(err, context.Canceled):
		return busy("it is closing")
	}
	return refuse(http.StatusInternalServerError, "%s", message)
}

func writeFailure(w http.ResponseWriter, r *http.Request, err error) {
	// A client that is still sending would see a broken connection, and not the answer.
	_, _ = io.Copy(io.Discard, r.Body)
	p := failureOf(err, solveFields)
	switch p.status {
	case http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "2")
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	_ = writeJSON(w, p.status, map[string]*failure{"error": p})
}

func writeJSON(w http.ResponseWriter, status int, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	send(w, status, "application/json", text, []byte("\n"))
	return nil
}

// send drops the errors of writing, since they mean that nobody is left to tell.
func send(w http.ResponseWriter, status int, contentType string, parts ...[]byte) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	for _, part := range parts {
		_, _ = w.Write(part)
	}
}

// readJSON refuses unknown fields, so that a slip in a name is not taken for a default.
func readJSON(r *http.Request, into any) error {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return refuse(http.StatusUnsupportedMediaType, "the body must be JSON; send it with Content-Type: application/json")
	}
	body, err := io.ReadAll(r.Body)
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err == nil {
		err = decoder.Decode(into)
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
		return wrongType(e.Field, e)
	}
	if err == nil && len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0 {
		err = errors.New("text follows the object")
	}
	if err != nil {
		return unreadable(strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}

func unreadable(cause string) *failure {
	return refuse(http.StatusBadRequest, "the request cannot be read: %s; send one JSON object as in docs/api.md", cause)
}

func wrongType(field string, e *json.UnmarshalTypeError) *failure {
	return refuse(http.StatusBadRequest, "the field %s cannot hold this %s; see docs/api.md for its type", field, e.Value)
}

// Package examples holds the example shops, so that the program can offer them.
package examples

import "embed"

// Files holds each example under its file's name, such as workshop.csv.
//
//go:embed *.csv *.json
var Files embed.FS

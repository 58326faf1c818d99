// Package release holds only tests. They check that the program still does what
// each release did: its commands, flags, routes and fields, and the files that it saved.
//
// The scripts in testdata/script use the program from outside and note facts about it,
// such as "this field is a number". A folder of testdata/releases holds the facts that
// the same scripts noted about a released binary, and the files that this saved.
// Each of those facts must still hold. See docs/compatibility.md.
package release

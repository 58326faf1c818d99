package shoptest

import "github.com/flowcast/flowcast/internal/engine/model"

// Unknown is a feature that no code has heard of.
const Unknown model.Features = 1 << 31

// WithUnknown returns a copy of the model that claims to use Unknown. Its rules are unchanged.
func WithUnknown(m *model.Model) *model.Model {
	out := *m
	out.Uses |= Unknown
	return &out
}

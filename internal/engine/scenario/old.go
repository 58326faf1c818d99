package scenario

import (
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

func oldModel(x any) *model.Model {
	if s, ok := x.(*shop.Shop); ok {
		return model.New(s)
	}
	return x.(*model.Model)
}

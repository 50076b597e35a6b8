package testbrowser

// keyCodes are the keys that do more than type a character.
var keyCodes = map[string]int{
	"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27,
	"ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40,
}

// dragSteps is how many moves a drag is made of.
const dragSteps = 4

// At scrolls an element into view, and returns the point at these fractions of its width and height.
func (b *Browser) At(selector string, across, down float64) Point {
	b.T.Helper()
	return locate(b.Await, selector, across, down)
}

// Click uses the mouse, so it misses an element that is hidden or covered.
func (b *Browser) Click(selector string) {
	b.T.Helper()
	b.ClickAt(b.At(selector, 0.5, 0.5))
}

// ClickAt clicks a point of the window.
func (b *Browser) ClickAt(p Point) {
	b.mouse("mousePressed", p)
	b.mouse("mouseReleased", p)
}

// Drag moves the mouse with its button down.
func (b *Browser) Drag(from, to Point) {
	b.mouse("mousePressed", from)
	for step := 1; step <= dragSteps; step++ {
		b.mouse("mouseMoved", from.toward(to, step))
	}
	b.mouse("mouseReleased", to)
}

func (b *Browser) mouse(kind string, p Point) {
	b.Call("Input.dispatchMouseEvent", Object{"type": kind, "x": p.X, "y": p.Y, "button": "left", "clickCount": 1})
}

func (p Point) toward(end Point, step int) Point {
	share := float64(step) / dragSteps
	return Point{p.X + (end.X-p.X)*share, p.Y + (end.Y-p.Y)*share}
}

// Tap touches the middle of an element. It needs [Browser.Phone].
func (b *Browser) Tap(selector string) {
	b.T.Helper()
	b.TapAt(b.At(selector, 0.5, 0.5))
}

// TapAt touches a point of the window.
func (b *Browser) TapAt(p Point) {
	b.touch("touchStart", p)
	b.touch("touchEnd")
}

// Swipe moves one finger.
func (b *Browser) Swipe(from, to Point) {
	b.touch("touchStart", from)
	for step := 1; step <= dragSteps; step++ {
		b.touch("touchMove", from.toward(to, step))
	}
	b.touch("touchEnd")
}

// Pinch moves two fingers.
func (b *Browser) Pinch(from, to [2]Point) {
	b.touch("touchStart", from[0], from[1])
	for step := 1; step <= dragSteps; step++ {
		b.touch("touchMove", from[0].toward(to[0], step), from[1].toward(to[1], step))
	}
	b.touch("touchEnd")
}

func (b *Browser) touch(kind string, fingers ...Point) {
	points := []Object{}
	for id, p := range fingers {
		points = append(points, Object{"id": id, "x": p.X, "y": p.Y})
	}
	b.Call("Input.dispatchTouchEvent", Object{"type": kind, "touchPoints": points})
}

// Press presses and releases a key, which is named as in a KeyboardEvent.
func (b *Browser) Press(key string) {
	text := map[string]string{"Enter": "\r"}[key]
	if len(key) == 1 {
		text = key
	}
	code := keyCodes[key]
	b.Call("Input.dispatchKeyEvent", Object{"type": "keyDown", "key": key, "windowsVirtualKeyCode": code, "text": text})
	b.Call("Input.dispatchKeyEvent", Object{"type": "keyUp", "key": key, "windowsVirtualKeyCode": code})
}

// Write clicks a field and types into it.
func (b *Browser) Write(selector, text string) {
	b.T.Helper()
	b.Click(selector)
	b.Call("Input.insertText", Object{"text": text})
}

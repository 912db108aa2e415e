// Package browser_test drives the page in headless Chromium.
package browser_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/server"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A tab is a browser with a server to itself.
type tab struct {
	t   *testing.T
	ctx context.Context
	url string
}

func indexOf(t *testing.T, dir string, building docfreq.Options, namesAndTexts ...string) *docfreq.Index {
	builder, err := docfreq.Create(dir, building)
	fixture.Must(t, err)
	for i := 0; i < len(namesAndTexts); i += 2 {
		fixture.Must(t, builder.Add(t.Context(), namesAndTexts[i], []byte(namesAndTexts[i+1])))
	}
	index, err := builder.Commit(t.Context())
	fixture.Must(t, err)
	return index
}

func newServer(t *testing.T, building docfreq.Options, options server.Options, namesAndTexts ...string) http.Handler {
	options.CheckHost = true
	s := server.New(indexOf(t, "", building, namesAndTexts...), options)
	t.Cleanup(s.Close)
	return s
}

func newTab(t *testing.T, handler http.Handler) tab {
	var program string
	for _, name := range []string{"google-chrome", "chromium-browser", "chromium"} {
		if path, err := exec.LookPath(name); err == nil {
			program = path
		}
	}
	fixture.Need(t, program != "", "Chromium on the PATH")
	site := httptest.NewServer(handler)
	t.Cleanup(site.Close)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program),
		chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic",
			true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, giveUp := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); quit(); giveUp() })
	b := tab{t, ctx, site.URL}
	b.do(chromedp.Navigate(site.URL))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	fixture.Must(b.t, chromedp.Do(b.ctx, steps...))
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// press sends keys to whatever has the focus.
func (b tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// await waits until an expression has a value.
func (b tab) await(expression, want string) {
	b.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
		if err == nil && got == want {
			return
		} else if time.Now().After(deadline) {
			b.t.Fatalf("%s is %q (%v), want %q", expression, got, err, want)
		}
	}
}

// shows waits for the texts of the visible elements that match, joined by bars.
func (b tab) shows(selector, want string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility())`+
		`.map(e => e.textContent).join("|")`, selector), want)
}

func (b tab) awaitInput() {
	b.t.Helper()
	b.await(`document.activeElement.matches("input, textarea")`, "true")
}

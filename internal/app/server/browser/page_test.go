package browser_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/server"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var fruit = []string{"one", "banana", "=two", "ananas é 中 banana bread", "three", "mango", "four", "kiwi"}

func TestTypeCompareOpenReloadAndDownload(t *testing.T) {
	b := newTab(t, newServer(t, docfreq.Options{}, server.Options{}, fruit...))
	b.await(`description.textContent.startsWith("This collection has 4 documents")`, "true")
	b.awaitInput()
	b.press("an")
	b.shows("#counts b", "3|75%|7")
	b.shows("#counts small", "documents hold it|of all documents|occurrences")
	b.shows("#matches .name", "=two|one|three")

	b.click("#compare")
	b.press("banana b")
	b.shows("#counts b", "3|75%|7|1|25%|1")
	b.await(`[...document.querySelectorAll(".bar")]`+
		`.map(e => Math.round(100 * e.offsetWidth / e.parentNode.offsetWidth))`, "75,25")
	b.shows("#growth-summary", "Unique to one document by 7 characters: “banana ”.")
	b.await(`document.querySelectorAll("#growth circle").length`, "8")
	b.shows("#matches mark", "banana b")

	b.click("#matches a")
	b.shows("#reader-text mark", "banana b")
	b.do(chromedp.Reload())
	b.shows("#reader-text", fruit[3])
	b.shows("#reader-text mark", "banana b")
	b.press(kb.Escape)
	b.await("location.search", "?q=an&q=banana+b&at=1")
	b.shows("#counts b", "3|75%|7|1|25%|1")

	dir := t.TempDir()
	_, err := chromedp.Call(b.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir})
	fixture.Must(t, err)
	b.click("#download-counts")
	b.awaitFile(filepath.Join(dir, "counts.csv"), "\ufeffpattern,documents,occurrences\nan,3,7\nbanana b,1,1\n")
	b.click("#download-matches")
	b.awaitFile(filepath.Join(dir, "documents.csv"), "\ufeffname,occurrences\n'=two,1\n")
}

func (b tab) awaitFile(path, want string) {
	b.t.Helper()
	for ; ; time.Sleep(20 * time.Millisecond) {
		if got, err := os.ReadFile(path); string(got) == want {
			return
		} else if b.ctx.Err() != nil {
			b.t.Fatalf("the download has %q (%v), want %q", got, err, want)
		}
	}
}

func TestKeyboardAloneAtPhoneWidth(t *testing.T) {
	var many []string
	for i := range 12 {
		many = append(many, fmt.Sprint(strings.Repeat("long", 30), i), strings.Repeat("wide", 200)+"needle")
	}
	b := newTab(t, newServer(t, docfreq.Options{}, server.Options{}, many...))
	b.do(chromedp.EmulateViewport(360, 640))
	b.awaitInput()
	b.press("needle")
	b.shows("#matches-summary", "1–10 of 12 documents with “needle”")
	b.await("document.documentElement.scrollWidth <= innerWidth", "true")
	tabTo := func(selector string) {
		for range 30 {
			if there, _ := chromedp.Run(b.ctx,
				chromedp.Evaluate[bool](fmt.Sprintf("document.activeElement.matches(%q)", selector))); there {
				return
			}
			b.press(kb.Tab)
		}
		t.Fatalf("Tab does not reach %s", selector)
	}
	tabTo("#next")
	b.press(kb.Enter)
	b.shows("#matches-summary", "11–12 of 12 documents with “needle”")
	tabTo("#matches a")
	b.press(kb.Enter)
	b.shows("#reader-text mark", "needle")
	b.press(kb.Escape)
	b.await(`document.activeElement.matches("#matches a")`, "true")
}

func TestHTMLStaysText(t *testing.T) {
	const markup = `<img src=x onerror="document.title='ran'">` +
		`<script>document.title='ran'</script></pre></mark><i>&amp;`
	b := newTab(t, newServer(t, docfreq.Options{}, server.Options{Title: markup}, markup, markup+markup))
	b.do(chromedp.Navigate(b.url + "/?q=" + url.QueryEscape(markup)))
	b.shows("#title, #counts .text, #matches .name, #matches mark", strings.Repeat(markup+"|", 3)+markup)
	b.click("#matches a")
	b.shows("#reader-name, #reader-text", markup+"|"+markup+markup)
	b.await(`document.body.querySelectorAll("img, script, i").length + document.title`, "0"+markup+" · docfreq")
}

func TestASlowAnswerDoesNotReplaceANewerOne(t *testing.T) {
	inner := newServer(t, docfreq.Options{}, server.Options{}, fruit...)
	held, release := make(chan bool, 10), make(chan bool)
	b := newTab(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		if string(body) == `{"patterns":["a"]}` || r.URL.Query().Get("q") == "a" {
			held <- true
			select {
			case <-release:
			case <-t.Context().Done():
			}
		}
		inner.ServeHTTP(w, r)
	}))
	// Without their signals the old requests do arrive, as when one ends just before it is aborted.
	b.await(`(window.pending = 0, window.fetch = (real => async (url, init) => {
		if (url === "healthz") return real(url);
		pending++;
		const response = await real(url, {...init, signal: null}), answer = await response.json();
		setTimeout(() => pending--, 50);
		return {ok: true, headers: response.headers, json: async () => answer};
	})(fetch), "set")`, "set")
	b.awaitInput()
	b.press("a")
	for range 2 { // the counts and the chart, as the documents wait for the counts
		select {
		case <-held:
		case <-b.ctx.Done():
			t.Fatal("the page asks for less than it did")
		}
	}
	b.press("ng")
	const parts, newest = "#counts b, #growth-summary, #matches .name",
		"1|25%|1|three|Unique to one document by 3 characters: “ang”."
	b.shows(parts, newest)
	close(release)
	b.await("pending", "0")
	b.shows(parts, newest)
}

func TestTokenAndCountOnly(t *testing.T) {
	b := newTab(t, newServer(t, docfreq.Options{CountOnly: true}, server.Options{Token: "sesame"}, fruit...))
	b.awaitInput()
	b.press("sesam" + kb.Enter)
	b.shows("#error", "That is not the token.")
	b.press("e" + kb.Enter)
	b.click("#examples button")
	b.await(`Number(document.querySelector("#counts b")?.textContent) > 0`, "true")
	b.await(`document.getElementById("matches-summary").textContent.includes("built with --count-only")`, "true")
	b.shows("#error, #download-matches", "")
}

func TestReaderStepsThroughEveryMatch(t *testing.T) {
	far := strings.Repeat("é needle ", 24) + strings.Repeat("hay ", 20000) + "noodle"
	b := newTab(t, newServer(t, docfreq.Options{}, server.Options{}, "stack", far))
	b.do(chromedp.Navigate(b.url + "/?q=needle&mismatches=2"))
	b.click("#matches a")
	b.shows("#reader-text mark", strings.Repeat("|needle", 24)[1:])
	for rank := 1; rank < 25; rank++ {
		b.shows("#reader-match", fmt.Sprint(rank, " of 25"))
		b.click("#reader-next")
	}
	b.shows("#reader-text .current, #reader-match", "noodle|25 of 25")
}

func TestReaderMarksPastAPageOfMatchesAndCountsWrittenBytes(t *testing.T) {
	text := strings.Repeat("Hay!!  ", 1200)
	b := newTab(t, newServer(t, docfreq.Options{Fold: docfreq.FoldWords}, server.Options{}, "stack", text))
	b.do(chromedp.Navigate(b.url + "/?q=hay"))
	b.click("#matches a")
	b.await(`document.querySelectorAll("#reader-text mark").length`, "1200")
	b.shows("#reader-place", "Bytes 0 to 8,400 of 8,400.")
}

func TestTheListFollowsAChangeOfTheIndex(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "index")
	s := server.New(indexOf(t, dir, docfreq.Options{}, fruit...), server.Options{Dir: dir})
	t.Cleanup(s.Close)
	b := newTab(t, s)
	b.do(chromedp.Navigate(b.url + "/?q=an"))
	b.shows("#matches .name", "=two|one|three")
	_, err := docfreq.Remove(t.Context(), dir, []string{"one"}, docfreq.EditOptions{})
	fixture.Must(t, err)
	b.shows("#matches .name", "=two|three")
	b.click("#matches li:last-child a")
	b.shows("#reader-text", "mango")
}

func TestPastedPassage(t *testing.T) {
	const text = "It was the best of times, it was the worst of times,\nit was the age of wisdom, é it was the age " +
		"of foolishness"
	b := newTab(t, newServer(t, docfreq.Options{}, server.Options{}, "tale", text, "other", "nothing"))
	paste := func(passage string) {
		b.await(fmt.Sprintf(`(document.activeElement.select(), document.execCommand("insertText", false, %q))`,
			passage), "true")
	}
	b.awaitInput()
	paste("times,\nit")
	b.shows("#counts b", "1|50%|1")
	paste(strings.Replace(text, "best", "blurst", 1))
	b.shows("#passage-text mark", strings.TrimPrefix(text, "It was the be"))
	b.shows("#stretches button", "1 document")
	b.shows("#matches-summary, #matches .name", "1–1 of 1 document with a marked stretch|tale")
	b.click("#matches a")
	b.shows("#reader-text mark", strings.TrimPrefix(text, "It was the be"))
}

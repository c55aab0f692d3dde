"""Many users at once, on loopback, each with their own lives. Each speaks Streamlit's protocol, as a browser does."""

import asyncio
import random
import secrets
import sys
import time
import urllib.request
from contextlib import asynccontextmanager
from urllib.parse import urljoin

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

from benchmarks.measuring import ROOT, duration, report
from benchmarks.redraws import BARE_PAGE
from benchmarks.samples import suspended_lives
from tests.browser.driving import dashboard
from wearout.ui.widgets.display import PAINT_SECONDS

USERS, PAUSE, MOVES, HEAVY_RUNS = 25, 5.0, 12, 100_000
REDRAWS, LARGE_STUDIES, MOST_SECONDS = 3_000, 14, 900
OURS, BARE = {"page_name": "part-replacement"}, {"query_string": f"charts=8&moving=4&tables=4&pause={PAINT_SECONDS}"}
# These clients have no cookies, which the check on uploads needs.
SERVER = (sys.executable, "-m", "wearout", "--server.enableXsrfProtection=false")


class User:
    def __init__(self, server, socket, page):
        self.server, self.socket, self.page = server, socket, dict(page)
        self.widgets, self.session, self.answer, self.html, self.errors = {}, "", "", "", 0
        self.uploaded = ""

    def widget(self, kind, label):
        found = next(one for (own, name), one in self.widgets.items() if own == kind and name.startswith(label))
        return WidgetState(id=found)

    async def redraw(self, state=None):
        """Seconds until the whole page has arrived. An exception, or an answer that did not change, is an error."""
        request = BackMsg(rerun_script=self.page)
        request.rerun_script.widget_states.widgets.extend([state] if state else [])
        start, before, self.html = time.perf_counter(), self.answer, ""
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            self._take(message)
            if message.WhichOneof("type") == "script_finished" and message.script_finished == 0:
                break
        self.errors += self.answer == before
        return time.perf_counter() - start

    def _take(self, message):
        self.session = message.new_session.initialize.session_id or self.session
        if message.HasField("page_info_changed"):
            self.page["query_string"] = message.page_info_changed.query_string
        element = message.delta.new_element
        self.html += element.html.body
        if 'class="answer"' in element.html.body and self.html.count('class="answer"') == 1:
            self.answer = element.html.body
        self.errors += element.HasField("exception")
        if (kind := element.WhichOneof("type")) in ("slider", "number_input", "file_uploader"):
            self.widgets[kind, getattr(element, kind).label] = getattr(element, kind).id

    async def slide(self, label, value):
        state = self.widget("slider", label)
        state.double_array_value.data.append(value)
        return await self.redraw(state)

    async def type(self, label, value):
        state = self.widget("number_input", label)
        state.double_value = value
        return await self.redraw(state)

    async def upload_lives(self, size, seed):
        age, failed = suspended_lives(size, seed, shape=4, scale=500)
        content = "minutes,failed\n" + "".join(map("{:.2f},{:d}\n".format, age + 1, failed))
        name, asked = f"lives-{seed}.csv", {"request_id": "1", "session_id": self.session}
        await self.socket.send(BackMsg(file_urls_request=asked | {"file_names": [name]}).SerializeToString())
        while not (message := ForwardMsg.FromString(await self.socket.recv())).HasField("file_urls_response"):
            self._take(message)
        (urls,) = message.file_urls_response.file_urls
        if self.uploaded:  # a browser deletes the file that it replaces
            await asyncio.to_thread(_send, urllib.request.Request(self.uploaded, method="DELETE"))
        await asyncio.to_thread(_put, urljoin(self.server.url, urls.upload_url), name, content)
        self.uploaded = urljoin(self.server.url, urls.delete_url)
        state = self.widget("file_uploader", "Lives")
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=urls.file_id, file_urls=urls
        )
        await self.redraw(state)
        assert name in self.html, "The upload was not taken."


def _put(url, name, content):
    mark = secrets.token_hex(8)
    body = (
        f'--{mark}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n{content}\r\n--{mark}--\r\n'
    )
    headers = {"Content-Type": f"multipart/form-data; boundary={mark}"}
    _send(urllib.request.Request(url, body.encode(), headers, method="PUT"))


def _send(request):
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60).close()


@asynccontextmanager
async def connected(server, page):
    address = server.url.replace("http", "ws") + "/_stcore/stream"
    async with connect(address, subprotocols=["streamlit"], max_size=None, proxy=None, ping_interval=None) as socket:
        user = User(server, socket, page)
        await user.redraw()
        yield user


async def crowd(server, page, beside=None):
    """The answer times of every move, and the count of errors. `beside` runs for as long as the users do."""
    everyone = asyncio.Barrier(USERS + 1)

    async def one(seed):
        dice, times = random.Random(seed), []
        async with connected(server, page) as user:
            if page is OURS:
                await user.upload_lives(200, seed)
            await everyone.wait()
            await asyncio.sleep(dice.uniform(0, PAUSE))
            for value in dice.sample(range(21, 180, 5), MOVES):
                times.append(await user.slide("Scrap value", value))
                await asyncio.sleep(max(dice.uniform(0.8, 1.2) * PAUSE - times[-1], 0))
            return times, user.errors

    users = asyncio.gather(*map(one, range(USERS)))
    await everyone.wait()
    if beside:
        await beside(users)
    times, errors = zip(*await users, strict=True)
    return np.ravel(times), sum(errors)


async def crowd_beside_a_simulation(server):
    done = []
    async with connected(server, {"page_name": "spares"}) as heavy:

        async def simulate(users):
            while not users.done():
                runs = HEAVY_RUNS + len(done)
                done.append(await heavy.type("Runs", runs))
                assert f"{runs:,} runs" in heavy.html, f"The page does not show {runs:,} runs."

        found = await crowd(server, OURS, simulate)
    report(
        f"Simulations of {HEAVY_RUNS:,} runs finished meanwhile",
        len(done),
        f"{duration(np.median(done))} each",
        at_least=1,
        unit="",
    )
    return found


def megabytes(server):
    return psutil.Process(server.process.pid).memory_info().rss / 2**20


async def memory_over_redraws(server):
    """Four users take the redraws between them, each with a value that nobody has tried."""
    sizes, redraws = [], iter(range(1, REDRAWS + 1))

    async def one():
        async with connected(server, OURS) as user:
            for turn, redraw in enumerate(redraws):
                await user.slide("Scrap value", 20 + 80 * (turn % 2) + redraw * 0.02)
                if redraw % 1000 == 0:
                    sizes.append(megabytes(server))
            assert not user.errors

    await asyncio.gather(*(one() for _ in range(4)))
    return sizes


async def memory_over_uploads(server):
    """One user uploads one large file after another."""
    async with connected(server, OURS) as user:
        sizes = [megabytes(server)]
        for seed in range(LARGE_STUDIES):
            await user.upload_lives(1_000_000, seed)
            sizes.append(megabytes(server))
    return sizes


def bounded(work):
    return asyncio.run(asyncio.wait_for(work, MOST_SECONDS))


def report_crowd(name, found, **target):
    times, errors = found
    detail = f"median {duration(np.median(times))}, 95th centile {duration(np.quantile(times, 0.95))}, {errors} errors"
    report(
        f"{USERS} users, {name}: answers within 1 s",
        0 if errors else 100 * np.mean(times <= 1),
        detail,
        unit=" %",
        **target,
    )


def main():
    with dashboard(BARE_PAGE, cwd=ROOT) as server:
        report_crowd("bare page", bounded(crowd(server, BARE)))
    with dashboard(SERVER) as server:
        report_crowd("part replacement", bounded(crowd(server, OURS)), at_least=95)
        report_crowd("beside a heavy simulation", bounded(crowd_beside_a_simulation(server)), at_least=95)
    report_memory()


def report_memory():
    with dashboard(SERVER) as server:
        sizes = bounded(memory_over_redraws(server))
        detail = "MB after each 1,000: " + ", ".join(f"{size:.0f}" for size in sizes)
        report(f"Memory after {REDRAWS:,} redraws against 1,000", sizes[-1] / sizes[0], detail, at_most=1.05)
        sizes = bounded(memory_over_uploads(server))
        detail = "MB at first and after each: " + ", ".join(f"{size:.0f}" for size in sizes)
        report(
            f"Memory after {LARGE_STUDIES} uploads of a million lives against 3",
            sizes[-1] / sizes[3],
            detail,
            at_most=1.25,
        )

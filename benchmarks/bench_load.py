"""Many users at once, on loopback. Each is a client that speaks Streamlit's own protocol, as a browser does."""

import asyncio
import random
import time
from contextlib import asynccontextmanager

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from benchmarks.measuring import ROOT, duration, report
from benchmarks.redraws import BARE_PAGE
from tests.browser.driving import dashboard

USERS, PAUSE, MOVES = 25, 5.0, 12
REDRAWS, MOST_SECONDS = 5_000, 900
OURS, BARE = {"page_name": "part-replacement"}, {"query_string": "charts=8&moving=4&tables=4"}


class User:
    def __init__(self, socket, page):
        self.socket, self.page, self.sliders, self.errors = socket, page, {}, 0

    async def redraw(self, label=None, value=None):
        """Seconds until the whole page has arrived. A redraw with an exception or no answer counts as an error."""
        request = BackMsg(rerun_script=self.page)
        if label:
            widget = next(widget for name, widget in self.sliders.items() if name.startswith(label))
            request.rerun_script.widget_states.widgets.add(id=widget).double_array_value.data.append(value)
        start, is_answered = time.perf_counter(), False
        await self.socket.send(request.SerializeToString())
        while (message := ForwardMsg.FromString(await self.socket.recv())).WhichOneof("type") != "script_finished":
            element = message.delta.new_element
            is_answered |= 'class="answer"' in element.html.body
            self.errors += element.HasField("exception")
            if element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider.id
        self.errors += not is_answered
        return time.perf_counter() - start


@asynccontextmanager
async def connected(server, page):
    address = server.url.replace("http", "ws") + "/_stcore/stream"
    async with connect(address, subprotocols=["streamlit"], max_size=None, proxy=None) as socket:
        user = User(socket, page)
        await user.redraw()
        yield user


async def crowd(server, page):
    """The answer times of every move, and the count of errors."""
    everyone = asyncio.Barrier(USERS)

    async def one(seed):
        dice, times = random.Random(seed), []
        async with connected(server, page) as user:
            await everyone.wait()
            await asyncio.sleep(dice.uniform(0, PAUSE))
            for _ in range(MOVES):
                times.append(await user.redraw("Scrap value", dice.randrange(20, 180)))
                await asyncio.sleep(max(dice.uniform(0.8, 1.2) * PAUSE - times[-1], 0))
            return times, user.errors

    times, errors = zip(*await asyncio.gather(*map(one, range(USERS))), strict=True)
    return np.ravel(times), sum(errors)


async def crowd_beside_a_simulation(server):
    async with connected(server, {"page_name": "spares"}) as heavy:

        async def simulate():
            for runs in range(100_000, 101_000):
                await heavy.redraw("Runs", runs)

        simulating = asyncio.create_task(simulate())
        found = await crowd(server, OURS)
        assert not simulating.done(), "The simulation ended before the users did."
        simulating.cancel()
        return found


async def memory_over_redraws(server):
    """Four users take the redraws between them, each with a value that nobody has tried."""
    megabytes, redraws = [], iter(range(1, REDRAWS + 1))

    async def one():
        async with connected(server, OURS) as user:
            for redraw in redraws:
                await user.redraw("Scrap value", 20 + redraw * 0.03)
                if redraw % 1000 == 0:
                    megabytes.append(psutil.Process(server.process.pid).memory_info().rss / 2**20)
            assert not user.errors

    await asyncio.gather(*(one() for _ in range(4)))
    return megabytes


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
    with dashboard() as server:
        report_crowd("part replacement", bounded(crowd(server, OURS)), at_least=95)
        report_crowd("beside a heavy simulation", bounded(crowd_beside_a_simulation(server)), at_least=95)
    report_memory()


def report_memory():
    with dashboard() as server:
        megabytes = bounded(memory_over_redraws(server))
        detail = "MB after each 1,000: " + ", ".join(f"{size:.0f}" for size in megabytes)
        report(f"Memory after {REDRAWS:,} redraws against 2,000", megabytes[-1] / megabytes[1], detail, at_most=1.05)

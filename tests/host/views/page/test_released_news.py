import asyncio

import aiohttp

from myogauge import Settings, Update
from myogauge._session.station import Station
from myogauge._synthetic.samples import sample
from myogauge._views.page import serve

# As the first release sent them.
KEYS = {
    None: "title recording prompt state events is_last",
    "prompt": "phase text detail left_s action problem steps step results",
    "state": "task forecasts is_scaled baseline target link t_s lost_samples battery_percent "
    "traces units force",
}


def test_the_news_route_keeps_its_keys():
    async def first_news(address):
        async with aiohttp.ClientSession() as session, session.ws_connect(address) as socket:
            return await socket.receive_json()

    station = Station("")
    station.live.begin(Settings(), None, None)
    station.live.take(Update(1, 0, (), {}, (), signals=sample("check")))
    with serve(station) as address:
        news = asyncio.run(first_news(address.rstrip("/") + "/news"))
    for part, keys in KEYS.items():
        assert set(keys.split()) <= set(news[part] if part else news)

from playwright.sync_api import expect

from tests.browser.driving import Visitor, dashboard, free_port
from tests.browser.test_sharing import save

LIVES = "hours,reason\n150,worn\n420,worn\n610,cracked\n700,worn\n820,worn\n900,cracked\n"


def test_work_outlasts_a_click_a_restart_and_a_reload(browser, tmp_path):
    place = {"environment": {"WEAROUT_DATA": str(tmp_path)}, "port": free_port()}
    with dashboard(**place) as server:
        visitor = Visitor(browser, server.url).open("part-replacement")
        visitor.upload("Lives", "seals.csv", LIVES).type("Part price", 12)
        expect(visitor.alerts.first).to_contain_text("10 figures are still those of the example")
        mine = visitor.answer.inner_text()
        expect(visitor.press("Back to the example").answer).to_contain_text("329 minutes")
        before = visitor.go("Saved studies").go("Part replacement").page.url
        assert "?draft=" in before
    with dashboard(**place):
        expect(visitor.press("Back to the example").page).not_to_have_url(before)  # the new server takes over
        visitor.settle()
        expect(visitor.press("Undo").answer).to_have_text(mine)
        expect(visitor.page.get_by_text("From seals.csv")).to_be_visible()

        # On a slow line the sliders' code can come after a second run. They must not start at zero, and save that.
        held = []
        visitor.page.route("**/Slider*", lambda route: held.append(route))
        visitor.page.reload()
        expect(visitor.answer).to_have_text(mine)
        visitor.settle().press("Save, report, open").press("Save, report, open")
        held.pop().continue_()
        visitor.page.unroute("**/Slider*")
        expect(visitor.slider("Part price")).to_be_visible()
        link = save(visitor.settle(), "Seal")
        expect(visitor.page).to_have_url(link.replace("what-if", "part-replacement"))
        visitor.page.reload()
        expect(visitor.answer).to_have_text(mine)
        expect(visitor.page.locator(".heading")).to_contain_text("From saved version 1")
        expect(visitor.alerts.first).to_contain_text("10 figures are still those of the example")
        visitor.context.close()

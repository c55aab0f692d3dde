from playwright.sync_api import expect

YEARS = (
    "Year,Operating cost,Resale value\n1,1500,12000\n2,1900,8500\n3,2600,6000\n4,3500,4200\n5,4700,3000\n6,6200,2000\n"
)


def test_the_example_then_the_users_own_years(visitor):
    visitor.open("economic-life")
    page = visitor.page
    expect(visitor.answer).to_contain_text("11 years. It then costs €2,365,793 a year")
    visitor.type("Newton's first guess", 2)
    expect(page.get_by_text("From 2 years, Newton's method reaches 11 years 42 days")).to_be_visible()
    visitor.type("Discount rate", 15)
    expect(visitor.answer).to_contain_text("14 years")
    expect(page.get_by_text("holds only when nothing is discounted")).to_be_visible()

    visitor.type("Discount rate", 0).click("Yearly figures").upload("Yearly figures", "lathe.csv", YEARS)
    visitor.type("Price new", 18000)
    expect(visitor.answer).to_contain_text("4 years. It then costs €5,825 a year")  # (18,000 − 4,200 + 9,500) / 4
    visitor.pick("Curve to fit", "A parabola")
    expect(page.get_by_text("Fitted operating cost")).to_be_visible()
    expect(page.get_by_text("Newton's method reaches")).to_be_visible()

    visitor.upload("Yearly figures", "gap.csv", YEARS.replace("\n6,", "\n8,"))
    expect(visitor.alerts.first).to_contain_text("must be 6")
    visitor.click("Formulas").type("Price new", 10_000_000)
    expect(visitor.answer).to_contain_text("€2,365,793 a year")


def test_invoices_dropped_among_yearly_figures_ask_for_the_machines_own_figures(visitor):
    visitor.open("economic-life").click("Yearly figures")
    visitor.upload("Yearly figures", "loader.csv", visitor.download("Download those invoices"))
    expect(visitor.alerts.first).to_contain_text("its price new, the value that it keeps each year and the date")
    visitor.type("Price new", 160_000).type("Value kept each year", 80)
    visitor.page.get_by_test_id("stDateInput").get_by_role("spinbutton").first.click()
    visitor.page.keyboard.type("20100415")
    visitor.page.keyboard.press("Enter")
    visitor.page.keyboard.press("Escape")
    expect(visitor.answer).to_contain_text("Replace this machine now. It is 15 years old")
    expect(visitor.alerts.first).to_contain_text("miss the machine's first 3 years")

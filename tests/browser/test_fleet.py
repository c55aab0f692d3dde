from playwright.sync_api import expect

# On the lines 2,000 + 1,800 × age and 20 + 0.012 × cost, whose best age is 8 with the example's money.
RECORDS = "Truck,Age,Maintenance cost,Down hours\n" + "".join(
    f"{name},{age},{2000 + 1800 * age},{44 + 21.6 * age:.1f}\n"
    for name, years in (("<b>Old</b>", 10), ("New", 3))
    for age in range(1, years + 1)
)


def test_the_users_records_a_repair_and_a_challenger(visitor):
    visitor.open("fleet-replacement")
    page = visitor.page
    expect(page.locator(".heading")).to_contain_text("Invented")
    expect(visitor.answer).to_contain_text("Of 40 vehicles")
    visitor.upload("Workshop records", "trucks.csv", RECORDS)
    expect(visitor.answer).to_contain_text("8 years, for €29,733 a year after tax. Of 2 vehicles, 1 should go now")
    expect(page.get_by_role("cell", name="<b>Old</b>").first).to_be_visible()

    visitor.box("The quote").scroll_into_view_if_needed()  # a list closes when the page scrolls under it
    visitor.settle().pick("Vehicle", "New").type("The quote", 8000)  # 7,400 is spent, and the limit at age 3 is 15,858
    expect(page.get_by_text("Yes, repair it. The year's invoices would total €15,400: €458 under")).to_be_visible()
    visitor.type("The quote", 9000)
    expect(page.get_by_text("No, replace the vehicle.")).to_be_visible()
    assert b"15,858" in visitor.download("Download a page to print")

    visitor.click("Typed lines").click("Compare with a challenger").type("Challenger's price", 160_000)
    expect(visitor.answer).to_contain_text("Stay with the present model, replaced at 8 years")
    expect(visitor.answer).to_contain_text("at 10 years")
    visitor.click("Its running costs differ").type("Challenger: rise for each year of age", 300)
    expect(visitor.answer).to_contain_text("Change to the challenger")
    visitor.click("Compare with a challenger").click("Yearly totals").type("Inflation", 10)
    expect(visitor.answer).to_contain_text("7 years, for €28,819 a year after tax. Of 2 vehicles")
    expect(visitor.alerts.first).to_contain_text("no finite present cost")

    visitor.upload("Workshop records", "twice.csv", RECORDS + "New,3,1,1\n")
    expect(visitor.alerts.first).to_contain_text("given twice")


def test_raw_files_in_either_order_give_classes_and_a_plan(visitor):
    visitor.open("fleet-replacement").click("Try it on invented invoices")
    page, uploader = visitor.page, "Invoices and the list of vehicles"
    invoices, register = (visitor.download(f"Download the {name}") for name in ("invoices", "register"))
    visitor.upload(uploader, "workshop.csv", invoices + b"1,2022-05-05,X99,Repair,10,1\n")
    expect(visitor.alerts.first).to_contain_text("List of vehicles: invoices need")
    visitor.upload(uploader, "vehicles.csv", register)
    expect(visitor.answer).to_contain_text("vehicles in the next twelve months")
    expect(visitor.alerts.first).to_contain_text('for "X99", which the register does not have')
    expect(page.get_by_role("cell", name="In a category that is left out")).to_be_attached()
    visitor.type("Yearly budget", 40_000)
    expect(visitor.answer).to_contain_text("Replace 1 of")
    assert visitor.download("Download the plan as Excel").startswith(b"PK")
    visitor.pick("Class", "Van").type("Price new", 1000)
    expect(visitor.answer).to_contain_text("Replace each vehicle at 1 year")

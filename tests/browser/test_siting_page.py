import pytest

expect = pytest.importorskip("playwright.sync_api").expect

# Made up. Alone, South has the least total, 2*8 + 3*3 + 5*2 = 35, and leaves 2 people over 4 km away.
PAIRS = b"""who,where,km,people
Ash,North,1,2
Ash,South,8,2
Birch,North,5,3
Birch,South,3,3
Cedar,North,9,5
Cedar,South,2,5
"""


def test_a_table_of_pairs_from_the_upload_to_who_is_out_of_reach(data):
    page = data.page
    data.upload("trips.csv", PAIRS)
    data.button("Sites for facilities").click()
    expect(page.get_by_text("Which of them holds the clients?")).to_be_visible()
    data.button("who").click()
    expect(page.get_by_text("3 clients, 2 sites, 6 pairs")).to_be_visible()
    page.get_by_role("link", name="See the answer").click()
    expect(page.get_by_text("Is this your question?")).to_be_visible()
    data.button("Yes, that is my question").click()
    data.settle()
    page.get_by_label("Number of sites", exact=True).fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_text("has sites 1 and people × km 35")).to_be_visible()
    data.settle()
    page.get_by_label("Kind of objective 2").click()
    page.get_by_role("option", name="count above").click()
    page.get_by_label("Count the values above").fill("4")
    page.keyboard.press("Enter")
    expect(page.get_by_text("people with km above 4 = 2").first).to_be_visible()
    expect(page.get_by_text("out of reach: above 4")).to_be_visible()

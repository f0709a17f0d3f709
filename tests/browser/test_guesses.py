import pytest

expect = pytest.importorskip("playwright.sync_api").expect

# Made up, in the layout of OSMnx's table of edges. The short way from 11 to 13 is against a one-way street.
STREETS = b"""u,v,key,osmid,oneway,reversed,length,travel_time
11,12,0,501,False,False,300.5,30
12,11,0,501,False,True,300.5,30
12,13,0,502,False,False,200,25
13,12,0,502,False,True,200,25
13,11,0,503,True,False,100,9
"""


def test_an_osmnx_table_keeps_its_one_way_streets_until_the_guess_is_switched_off(data):
    page = data.page
    data.upload("streets.csv", STREETS)
    switch = page.get_by_text("Find the one-way edges")
    expect(page.get_by_text("Column 'oneway' makes 1 row one-way")).to_be_visible()
    data.settle()
    switch.click()
    expect(page.get_by_text("Off: read as written")).to_be_visible()
    assert not data.saved_project().dataset.directed
    switch.click()
    expect(page.get_by_text("Column 'oneway' makes 1 row one-way")).to_be_visible()
    page.get_by_role("link", name="See the answer").click()
    expect(page.get_by_text("has length 500.5 and travel_time 55")).to_be_visible()

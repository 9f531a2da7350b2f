import * as kit from '../src';

test('draws an icon', () => expect(kit.Icon42()).toBe('<svg id="Icon42"/>'));
